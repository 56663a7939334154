"""What a folder's notices tell about one another: quoted trade prices, and each issuer's terms and area."""
