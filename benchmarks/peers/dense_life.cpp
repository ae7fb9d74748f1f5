// Life on a torus as a plain dense loop. It takes the side and the steps, and reads a 0 or 1 for each cell.
// It prints how many cells are alive at the end, and the CPU seconds of the steps.
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <vector>

int main(int, char** arguments) {
    const int n = std::atoi(arguments[1]), steps = std::atoi(arguments[2]);
    std::vector<unsigned char> cells(n * n), next(n * n);
    for (unsigned char& cell : cells) cell = std::getchar() == '1';
    const std::clock_t began = std::clock();
    for (int step = 0; step < steps; ++step) {
        for (int row = 0; row < n; ++row) {
            const unsigned char *up = &cells[(row + n - 1) % n * n], *down = &cells[(row + 1) % n * n];
            const unsigned char* own = &cells[row * n];
            for (int column = 0; column < n; ++column) {
                const int left = column ? column - 1 : n - 1, right = column + 1 < n ? column + 1 : 0;
                const int count = up[left] + up[column] + up[right] + own[left] + own[right] +
                                  down[left] + down[column] + down[right];
                next[row * n + column] = (count == 3) | (own[column] & (count == 2));
            }
        }
        cells.swap(next);
    }
    const double seconds = double(std::clock() - began) / CLOCKS_PER_SEC;
    long alive = 0;
    for (unsigned char cell : cells) alive += cell;
    std::printf("%ld %f\n", alive, seconds);
}
