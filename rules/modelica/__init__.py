"""The Modelica dialect for DEVS, as a target."""
