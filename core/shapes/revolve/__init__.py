"""From a drawing to a profile that is ready to sweep, and editing that profile."""
