"""The job shop with transfer lots, of Jin, Luh and Thakur."""
