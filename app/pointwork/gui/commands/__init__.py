"""The menus, and the commands for editing, rules and plans."""
