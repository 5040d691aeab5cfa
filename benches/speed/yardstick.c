/* Plain scalar loops on one thread, with no screen and no files, which the timings are divided by. */
#include <stdio.h>
#include <string.h>

/* The orbits of the 31 frames of Osler's movie, in QuickBASIC's arithmetic. */
static long movie(void) {
    long turns = 0;
    float cx = -1.5f;
    for (int frame = 0; frame < 31; frame++, cx += 1.9f / 30)
        for (float y = -2; y <= 2; y += 4.0f / 200)
            for (float x = -2; x <= 2; x += 4.0f / 320) {
                double u = x, v = y;
                for (int turn = 0; turn < 25; turn++) {
                    float next = u * u - v * v + cx;
                    v = (float)(2 * u * v);
                    u = next;
                    turns++;
                    if ((float)(u * u + v * v) > 4) break;
                }
            }
    return turns;
}

/* The orbits of the 1280x960 zoom, to 1000 iterations. */
static long zoom(void) {
    const double half_height = 1.0 / 150;
    long turns = 0;
    for (int row = 0; row < 960; row++)
        for (int column = 0; column < 1280; column++) {
            double cx = -0.7453 + half_height / 0.75 * (2.0 * column / 1279 - 1);
            double cy = 0.1127 + half_height * (1 - 2.0 * row / 959);
            double x = cx, y = cy, xx = x * x, yy = y * y;
            for (int turn = 1; turn < 1000; turn++) {
                y = 2 * x * y + cy;
                x = xx - yy + cx;
                xx = x * x;
                yy = y * y;
                turns++;
                if (xx + yy >= 4) break;
            }
        }
    return turns;
}

int main(int count, char **words) {
    printf("%ld\n", count > 1 && strcmp(words[1], "zoom") == 0 ? zoom() : movie());
    return 0;
}
