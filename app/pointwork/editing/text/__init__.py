"""Values as users type them, and as they are shown for typing."""
