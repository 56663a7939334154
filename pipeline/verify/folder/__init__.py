"""What takes more than one notice: witnesses, an issuer's series, versions, and the merged prices."""
