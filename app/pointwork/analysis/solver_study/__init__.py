"""The runtime study of Aradi et al.: the same random traffic, solved by each solver."""
