"""A user's own observations: reading field books and networks, and computing them."""
