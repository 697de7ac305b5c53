"""Rebuild the shipped models, and the data that is committed or fitted on."""
