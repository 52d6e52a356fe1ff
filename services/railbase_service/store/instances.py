from railbase_service.instances.repository import EXAMPLE, instance_of, new_instance, save_instance  # noqa: F401
