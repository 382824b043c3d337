"""The results panel and the sliders."""
