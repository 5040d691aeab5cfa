# Draw the pictures of docs/course.md
course-pictures:
    {{retrofrac}} run cobweb --c -0.7 --x -1,0.4 -o docs/pictures/course-cobweb.png
    {{retrofrac}} run curves --c -1.75 --iterates 1,3 -o docs/pictures/course-curves.png
    {{retrofrac}} run bifurcation --function logistic --x 2.8,4 -o docs/pictures/course-bifurcation.png
    {{retrofrac}} run orbit --c -0.52,0.57 --iterations 60 -o docs/pictures/course-orbit.png
    {{retrofrac}} run julia --c -0.12,0.74 --zoom 0.8 -m svga:640x480 -o docs/pictures/course-julia.png
    {{retrofrac}} run mandelbrot --centre -1.765,0 --zoom 40 --iterations 300 -m svga:640x480 -o docs/pictures/course-baby.png
    {{retrofrac}} run mandelbrot --zoom 0.75 --ray 1/3,2/3,1/7,2/7,1/6 -m svga:640x480 -o docs/pictures/course-rays.png
    {{retrofrac}} run lei -m svga:640x480 -o docs/pictures/course-lei.png
    {{retrofrac}} run feigenbaum -m svga:640x480 -o docs/pictures/course-feigenbaum.png
    {{retrofrac}} run cubic -m svga:640x480 -o docs/pictures/course-cubic.png
    {{retrofrac}} run garland -m svga:640x480 -o docs/pictures/course-garland.png
    {{retrofrac}} run newton -m svga:640x480 -o docs/pictures/course-newton.png
    {{retrofrac}} run cgs-baby -m svga:640x480 -o docs/pictures/course-cgs.png
    {{retrofrac}} run tree --algorithm deterministic --steps 5 -m svga:640x480 -o docs/pictures/course-generations.png
    {{retrofrac}} run frond -m svga:640x480 -o docs/pictures/course-fern.png
    {{retrofrac}} run ifs-design --keys "Tab Tab ] ] ] ] Up Up ," -o docs/pictures/course-design.png
    {{retrofrac}} animate roms/fractint/course.ifs --from sierpinski --to frond --frames 24 --set map=bright.map --bounce -o docs/pictures/course-morph.gif
    {{retrofrac}} run lorenz --twin 0.0001 --time 30 -o docs/pictures/course-lorenz.png
    {{retrofrac}} run graph --function "x*sin(1/x)" --function "abs(x)" --x -0.3,0.3 -o docs/pictures/course-graph.png
    {{retrofrac}} run taylor --function "atan(x)" --x -2,2 -o docs/pictures/course-taylor.png
