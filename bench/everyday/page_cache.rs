// The twin of page_cache.loft.
use std::collections::{BTreeMap, HashMap};

#[derive(Default)]
struct Cache {
    pages: HashMap<String, i64>,
    visits: BTreeMap<i64, String>,
    hits: i64,
}

fn next_seed(seed: i64) -> i64 {
    seed * 48271 % 2147483647
}

fn request(cache: &mut Cache, path: String, now: i64) {
    if let Some(used) = cache.pages.get_mut(&path) {
        cache.hits += 1;
        cache.visits.remove(used);
        *used = now;
    } else {
        if cache.pages.len() == 500 {
            let (_, oldest) = cache.visits.pop_first().unwrap();
            cache.pages.remove(&oldest);
        }
        cache.pages.insert(path.clone(), now);
    }
    cache.visits.insert(now, path);
}

fn workload() -> i64 {
    let mut cache = Cache::default();
    let mut seed = 11;
    for now in 0..300000 {
        seed = next_seed(seed);
        request(&mut cache, format!("/shelf/{}/book/{}", seed % 7, seed / 7 % (1 + seed % 400)), now);
    }
    cache.hits
}

fn main() {
    let started = std::time::Instant::now();
    let result = workload();
    println!("result: {}  time: {}ms", result, started.elapsed().as_millis());
}
