"""Writing certificates, and the stand-alone checker that reads them."""
