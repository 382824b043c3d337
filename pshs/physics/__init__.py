"""Physical laws as the solution methods use them. The verifier states its own."""
