"""Variogram analysis of response surfaces (VARS): stars of cross-sections, and their formula."""
