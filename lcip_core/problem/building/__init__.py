"""From edges as people list them, in files, frames and graphs, to a `Network`."""
