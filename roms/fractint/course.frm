; The formulas of Douglas Ravenel's fractal course (1995), written from his description.
; Those that read ismand draw a parameter plane, or with ismand=n the Julia set of the parameter p1.

Cubic { ; z^3 - 3a^2 z + b, with a = p2 held still and b varied
  slope = 3*sqr(p2)
  if (ismand)
    b = pixel, z = p2, other = -p2   ; the critical points, a and -a
  else
    b = p1, z = other = pixel
  endif:
  z = (sqr(z) - slope)*z + b
  other = (sqr(other) - slope)*other + b
  |z| < 64 && |other| < 64           ; it is enough for one orbit to escape
}

Garland { ; c(z^n + z^-n), with n = p2
  if (ismand)
    c = pixel, z = 1                 ; all 2n critical orbits behave as this one does
  else
    c = p1, z = pixel
  endif:
  power = z^p2
  z = c*(power + 1/power)
  |z| < 1000000
}

NewtonJulia { ; Newton's method for z^n = 1, with n = p1, coloured by the time to reach a root
  z = pixel:
  lower = z^(p1 - 1), miss = lower*z - 1
  z = z - miss/(p1*lower)
  cabs(miss) > 0.000001
}

Curry { ; Newton's method for z^3 + (c-1)z - c; inside is where it finds no root
  if (ismand)
    c = pixel, z = 0                 ; the one critical point that is not a root
  else
    c = p1, z = pixel
  endif:
  square = sqr(z)
  miss = (square + c - 1)*z - c
  z = z - miss/(3*square + c - 1)
  cabs(miss) > 0.000001
}

Lei { ; Above, the Mandelbrot set around c = p1, magnified 5 and 100 times.
      ; Below, the Julia set of c, whole and magnified 100 times around c.
  right = real(pixel) > 0, upper = imag(pixel) > 0
  local = 2*pixel - (4*right - 2) - flip(3*upper - 1.5)   ; each quadrant as a screen of its own
  if (right)
    z = p1 + local/100
  elseif (upper)
    z = p1 + local/5
  else
    z = local
  endif
  if (upper), c = z, else, c = p1, endif:
  z = sqr(z) + c
  |z| <= 4
}

Feigenbaum { ; The Mandelbrot set around p1, each quadrant magnified p2 times more than the one before.
             ; A complex p2 also turns it.
  right = real(pixel) > 0, upper = imag(pixel) > 0
  local = (2*pixel - (4*right - 2) - flip(3*upper - 1.5))/p2
  if (right), local = local/p2, endif
  if (upper == 0), local = local/sqr(p2), endif
  z = c = p1 + local:
  z = sqr(z) + c
  |z| <= 4
}
