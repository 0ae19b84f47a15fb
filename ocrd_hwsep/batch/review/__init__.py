"""`hwsep review`: the report from a local server, which saves each correction as it is made."""
