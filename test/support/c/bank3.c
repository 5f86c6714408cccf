const unsigned int bank3_table[] = {700, 800, 900};
