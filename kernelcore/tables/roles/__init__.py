"""Stage 5: choose the default column, and find any column of counts or of classes."""
