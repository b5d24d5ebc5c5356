"""The window and the pictures. Qt is imported here and nowhere else."""
