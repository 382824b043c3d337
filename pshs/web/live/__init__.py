"""How a page follows its tab: callbacks that change it, and panels that draw it."""
