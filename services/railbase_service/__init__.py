"""What the API and the workers share: settings, the store, jobs, projects and webhooks."""
