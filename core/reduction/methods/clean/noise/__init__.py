"""What the input is: exact, traced or shaky. `tolerances` weighs the evidence of the others."""
