"""The deck, and its check in many seas."""
