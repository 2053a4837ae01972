"""From a `Document` to a `Network`, and back."""
