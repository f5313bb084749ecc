"""Questions asked of a plan: why not, what if, and how safe."""
