(a|b)*(b|aa)|a?
