"""What takes more than one notice: quotes, an issuer's series, versions, and the merged prices."""
