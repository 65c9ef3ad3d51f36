// The twin of trie.loft.
struct Node {
    letter: u8,
    words: i64,
    children: Vec<Node>,
}

fn next_seed(seed: i64) -> i64 {
    seed * 48271 % 2147483647
}

fn word_for(seed: i64) -> String {
    let mut word = String::new();
    let mut rest = seed;
    for _ in 0..3 + seed % 6 {
        word.push(b"etaoinshr"[(rest % 9) as usize] as char);
        rest /= 9;
    }
    word
}

fn child_at(node: &Node, letter: u8) -> Option<usize> {
    node.children.iter().position(|child| child.letter == letter)
}

fn add(node: &mut Node, word: &str, depth: usize) {
    node.words += 1;
    if depth == word.len() {
        return;
    }
    let letter = word.as_bytes()[depth];
    let at = child_at(node, letter).unwrap_or_else(|| {
        node.children.push(Node { letter, words: 0, children: vec![] });
        node.children.len() - 1
    });
    add(&mut node.children[at], word, depth + 1);
}

fn completions(node: &Node, prefix: &str, depth: usize) -> i64 {
    if depth == prefix.len() {
        return node.words;
    }
    child_at(node, prefix.as_bytes()[depth]).map_or(0, |at| completions(&node.children[at], prefix, depth + 1))
}

fn workload() -> i64 {
    let (mut seed, mut found) = (7, 0);
    for _ in 0..20 {
        let mut root = Node { letter: b' ', words: 0, children: vec![] };
        for _ in 0..6000 {
            seed = next_seed(seed);
            add(&mut root, &word_for(seed), 0);
        }
        for _ in 0..12000 {
            seed = next_seed(seed);
            found += completions(&root, &word_for(seed), 0);
        }
    }
    found
}

fn main() {
    let started = std::time::Instant::now();
    let result = workload();
    println!("result: {}  time: {}ms", result, started.elapsed().as_millis());
}
