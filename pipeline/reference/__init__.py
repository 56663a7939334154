"""Dated tariff terms and national figures: those shipped here, and the user's own."""
