"""From network arrays and scenarios to a plan with proven bounds."""
