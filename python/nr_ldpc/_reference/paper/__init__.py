"""The equations and algorithms of arXiv 2506.13507, by their numbers there."""
