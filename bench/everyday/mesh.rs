// The twin of mesh.loft.
use std::collections::HashMap;

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
    z: f64,
}
#[derive(Default)]
struct Mesh {
    points: Vec<Point>,
    corners: HashMap<(i64, i64), usize>,
    triangles: Vec<usize>,
}

fn vertex_at(mesh: &mut Mesh, column: i64, row: i64, salt: i64) -> usize {
    if let Some(&known) = mesh.corners.get(&(column, row)) {
        return known;
    }
    let vertex = mesh.points.len();
    mesh.points.push(Point { x: column as f64, y: row as f64, z: ((column * row + salt) % 13) as f64 * 0.25 });
    mesh.corners.insert((column, row), vertex);
    vertex
}

fn square(mesh: &mut Mesh, column: i64, row: i64, salt: i64) -> Vec<usize> {
    let a = vertex_at(mesh, column, row, salt);
    let b = vertex_at(mesh, column + 1, row, salt);
    let c = vertex_at(mesh, column + 1, row + 1, salt);
    let d = vertex_at(mesh, column, row + 1, salt);
    vec![a, b, c, a, c, d]
}

fn minus(a: Point, b: Point) -> Point {
    Point { x: a.x - b.x, y: a.y - b.y, z: a.z - b.z }
}

fn cross(a: Point, b: Point) -> Point {
    Point { x: a.y * b.z - a.z * b.y, y: a.z * b.x - a.x * b.z, z: a.x * b.y - a.y * b.x }
}

fn area(mesh: &Mesh) -> f64 {
    let mut total = 0.0;
    for triangle in mesh.triangles.chunks(3) {
        let first = mesh.points[triangle[0]];
        let n = cross(minus(mesh.points[triangle[1]], first), minus(mesh.points[triangle[2]], first));
        total += (n.x * n.x + n.y * n.y + n.z * n.z).sqrt() * 0.5;
    }
    total
}

fn workload() -> i64 {
    let mut total = 0.0;
    for salt in 0..200 {
        let mut mesh = Mesh::default();
        for row in 0..50 {
            for column in 0..50 {
                let indices = square(&mut mesh, column, row, salt);
                mesh.triangles.extend(indices);
            }
        }
        total += area(&mesh);
    }
    total as i64
}

fn main() {
    let started = std::time::Instant::now();
    let result = workload();
    println!("result: {}  time: {}ms", result, started.elapsed().as_millis());
}
