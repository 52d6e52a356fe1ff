"""One module per resource, found by name. Its `router` needs an authorised caller; a `public_router` is open to all."""
