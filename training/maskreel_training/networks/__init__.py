"""The PyTorch twins of the graphs in src/networks/light."""
