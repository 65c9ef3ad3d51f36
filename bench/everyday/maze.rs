// The twin of maze.loft.
use std::collections::VecDeque;

struct Maze {
    side: usize,
    open: Vec<bool>,
}

fn next_seed(seed: i64) -> i64 {
    seed * 48271 % 2147483647
}

fn neighbours(maze: &Maze, x: usize, y: usize) -> impl Iterator<Item = usize> {
    let (side, cell) = (maze.side, y * maze.side + x);
    [
        (x > 0).then(|| cell - 1),
        (x + 1 < side).then(|| cell + 1),
        (y > 0).then(|| cell - side),
        (y + 1 < side).then(|| cell + side),
    ]
    .into_iter()
    .flatten()
}

fn total_distance(maze: &Maze) -> i64 {
    let middle = maze.side / 2;
    let mut distances = vec![-1i64; maze.open.len()];
    distances[middle * maze.side + middle] = 0;
    let mut queue = VecDeque::from([(middle, middle)]);
    let mut total = 0;
    while let Some((x, y)) = queue.pop_front() {
        let distance = distances[y * maze.side + x];
        total += distance;
        for cell in neighbours(maze, x, y) {
            if !maze.open[cell] || distances[cell] >= 0 {
                continue;
            }
            distances[cell] = distance + 1;
            queue.push_back((cell % maze.side, cell / maze.side));
        }
    }
    total
}

fn workload() -> i64 {
    let (mut seed, mut total) = (3, 0);
    for _ in 0..100 {
        let mut maze = Maze { side: 150, open: vec![] };
        for _ in 0..150 * 150 {
            seed = next_seed(seed);
            maze.open.push(seed % 4 != 0);
        }
        total += total_distance(&maze);
    }
    total
}

fn main() {
    let started = std::time::Instant::now();
    let result = workload();
    println!("result: {}  time: {}ms", result, started.elapsed().as_millis());
}
