"""What every layer needs: checks, errors, quadrature, tiles, memory and configuration."""
