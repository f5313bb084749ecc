"""The Edit page. `session` acts on what the user does, and `board` shows the timeline, map and panel."""
