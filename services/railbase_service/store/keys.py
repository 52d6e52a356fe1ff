from railbase_service.keys.repository import all_keys, create_key, keys_in_use, revoke_key  # noqa: F401
