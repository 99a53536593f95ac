"""Draws the output folders of Rarefy."""
