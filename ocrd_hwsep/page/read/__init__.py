"""Reading PAGE and ALTO from any tool, and repairing it."""
