"""Measure accuracy beside other tools."""
