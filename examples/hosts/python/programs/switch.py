def noisy(n):
    print("asked for", n)  # once for each switch
    return n

def describe(n):
    switch noisy(n) % 10:
        case 0: return "round"

        # A case can have several values, and hold another switch.
        case 1, 3, (5 +
  2):
            switch n:
                case 1:
                    return "one"
                default:
                    return "odd"
        default:
            switch = "a name,  still"
            return switch

for n in [20, 1, 17, 4]:
    print(describe(n))
switch "x":
  case "x":
    print("the end")