return { COMMAND = 1 }
