"""What the markup formats share: building a passage of their prose, HTML's tags, template fields and formulas."""
