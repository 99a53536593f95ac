"""Reads and draws the output folders of Rarefy."""
