"""The `exact` algorithm: integer programs on fixed routes."""
