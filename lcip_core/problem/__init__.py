"""The problem itself: networks, instances, the cascade, Algorithm 1 and results."""
