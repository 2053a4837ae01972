"""From demands in Gb/s to services in modes, at the least cost. The router and the engine then plan those.

- `planning` is the method. It starts from the `needs` that kept services and stated modes leave.
- `pricing` asks the router what one service in each mode would cost, and `least_regenerators` proves or betters that.
- `covers` mixes the modes within a demand. Where spectrum is short, `column_generation` shares out the `room`.
"""
