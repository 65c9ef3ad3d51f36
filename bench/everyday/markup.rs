// The twin of markup.loft.
struct Page {
    html: String,
    in_list: bool,
}

fn next_seed(seed: i64) -> i64 {
    seed * 48271 % 2147483647
}

fn notes(lines: i64) -> String {
    let words = ["tide", "*salt*", "rope", "a<b", "keel", "mast", "this&that", "*wind*"];
    let mut source = String::new();
    let mut seed = 5;
    for _ in 0..lines {
        seed = next_seed(seed);
        if seed % 9 == 0 {
            source += "# ";
        } else if seed % 9 < 4 {
            source += "- ";
        }
        for _ in 0..3 + seed % 7 {
            seed = next_seed(seed);
            source += &format!("{} ", words[(seed % 8) as usize]);
        }
        source += "\n";
    }
    source
}

fn inline(line: &str) -> String {
    let mut html = String::new();
    let mut stressed = false;
    for letter in line.chars() {
        match letter {
            '*' => {
                html += if stressed { "</em>" } else { "<em>" };
                stressed = !stressed;
            }
            '<' => html += "&lt;",
            '&' => html += "&amp;",
            _ => html.push(letter),
        }
    }
    html
}

fn add_line(page: &mut Page, line: &str) {
    let is_item = line.starts_with("- ");
    if is_item != page.in_list {
        page.html += if is_item { "<ul>" } else { "</ul>\n" };
    }
    page.in_list = is_item;
    if is_item {
        page.html += &format!("<li>{}</li>", inline(&line[2..]));
    } else if line.starts_with("# ") {
        page.html += &format!("<h1>{}</h1>", inline(&line[2..]));
    } else {
        page.html += &format!("<p>{}</p>", inline(line));
    }
    if !page.html.ends_with("</li>") {
        page.html += "\n";
    }
}

fn workload() -> usize {
    let source = notes(2000);
    let mut size = 0;
    for _ in 0..100 {
        let mut page = Page { html: String::new(), in_list: false };
        for line in source.trim().split('\n') {
            add_line(&mut page, line.trim());
        }
        size += page.html.len();
    }
    size
}

fn main() {
    let started = std::time::Instant::now();
    let result = workload();
    println!("result: {}  time: {}ms", result, started.elapsed().as_millis());
}
