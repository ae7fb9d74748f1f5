"""Write a DEVS model once, as a YAML graph; graph grammars turn it into a simulator."""
