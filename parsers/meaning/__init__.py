"""The one shared step that gives each amount its meaning, from the nearest labels that state it."""
