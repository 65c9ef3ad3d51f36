// The twin of undo.loft.
#[derive(Clone)]
struct Stroke {
    colour: i64,
    points: Vec<i64>,
}
#[derive(Clone)]
#[allow(dead_code)]
struct Drawing {
    title: String,
    strokes: Vec<Stroke>,
}

fn next_seed(seed: i64) -> i64 {
    seed * 48271 % 2147483647
}

fn with_stroke(mut drawing: Drawing, seed: i64) -> Drawing {
    drawing.strokes.push(Stroke { colour: seed % 8, points: vec![seed % 640, seed % 480, seed % 320] });
    drawing
}

fn recoloured(mut drawing: Drawing, seed: i64) -> Drawing {
    let at = seed as usize % drawing.strokes.len();
    drawing.strokes[at].colour = seed % 5;
    drawing
}

fn workload() -> i64 {
    let (mut seed, mut total) = (13, 0);
    for _ in 0..1000 {
        let mut drawing = with_stroke(Drawing { title: "sketch".into(), strokes: vec![] }, seed);
        let mut history = vec![];
        for step in 0..200 {
            seed = next_seed(seed);
            if step % 10 == 0 {
                history.push(drawing.clone());
            }
            if seed % 50 == 0 && !history.is_empty() {
                drawing = history.pop().unwrap();
            } else if seed % 3 == 0 {
                drawing = recoloured(drawing, seed);
            } else {
                drawing = with_stroke(drawing, seed);
            }
            let stroke = &drawing.strokes[seed as usize % drawing.strokes.len()];
            total += stroke.colour + stroke.points[1];
        }
    }
    total
}

fn main() {
    let started = std::time::Instant::now();
    let result = workload();
    println!("result: {}  time: {}ms", result, started.elapsed().as_millis());
}
