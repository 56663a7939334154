"""The rules, by what they read. Each rests on one habit of Japanese notices."""
