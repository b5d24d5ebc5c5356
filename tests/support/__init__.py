"""What the tests share: small projects, random ones, and an exhaustive search."""
