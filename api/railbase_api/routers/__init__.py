"""One module per resource, listed in `app`. A `router` needs an authorised caller; a `public_router` is open to all."""
