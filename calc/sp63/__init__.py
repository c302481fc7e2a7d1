"""SP 63.13330: materials and checks of plain reinforced concrete."""
