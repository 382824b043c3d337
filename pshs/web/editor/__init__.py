"""The case as editable grids."""
