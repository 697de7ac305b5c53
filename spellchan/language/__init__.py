"""Which language a text is in, and the codes that name languages."""
