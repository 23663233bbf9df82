//! Draws the test patterns.

use super::{
    Rgb,
    fraction::Sixtyfourths,
    pattern::{Pattern, Recipe, Shape},
};
use panelgen_panel::Timing;
use rust_hdl::prelude::*;

/// The built-in pixel source: a position in, its colour out [`Painter::LATENCY`] clocks later.
///
/// Positions must come in raster order. It needs no reset, only a clock with DE low. A 6-bit
/// panel takes the top six bits of each colour.
#[derive(LogicBlock)]
pub struct Painter {
    pub clock: Signal<In, Clock>,
    pub de: Signal<In, Bit>,
    pub x: Signal<In, Bits<14>>,
    pub y: Signal<In, Bits<14>>,
    /// A [`Pattern::code`].
    pub pattern: Signal<In, Bits<5>>,
    /// High if the panel takes 8 bits a colour.
    pub deep: Signal<In, Bit>,
    pub colour: Signal<Out, Rgb>,
    across: Sixtyfourths,
    // First stage: what each shape has at this position.
    recipe: DFF<Recipe>,
    step: DFF<Bits<6>>,
    coords: DFF<Rgb>,
    on_square: DFF<Bit>,
    on_grid: DFF<Bit>,
    // Second stage: the chosen shape, tinted.
    level: Signal<Local, Bits<8>>,
    tint: Signal<Local, Bits<3>>,
    painted: DFF<Rgb>,
    recipes: Vec<Constant<Recipe>>,
    codes: Vec<Constant<Bits<5>>>,
    right_edge: Constant<Bits<14>>,
    bottom_edge: Constant<Bits<14>>,
}

impl Painter {
    pub const LATENCY: usize = 2;

    /// A painter for every `stride`th pixel of a line, starting at `first`.
    pub fn new(timing: &Timing, first: u32, stride: u32) -> Self {
        let (width, height) = (timing.horizontal().active, timing.vertical().active);
        Self {
            clock: Signal::default(),
            de: Signal::default(),
            x: Signal::default(),
            y: Signal::default(),
            pattern: Signal::default(),
            deep: Signal::default(),
            colour: Signal::default(),
            across: Sixtyfourths::new(width, first, stride),
            recipe: DFF::default(),
            step: DFF::default(),
            coords: DFF::default(),
            on_square: DFF::default(),
            on_grid: DFF::default(),
            level: Signal::default(),
            tint: Signal::default(),
            painted: DFF::default(),
            recipes: Pattern::all().map(|p| Constant::new(p.recipe())).collect(),
            codes: Pattern::all()
                .map(|p| Constant::new(p.code().to_bits()))
                .collect(),
            right_edge: Constant::new((width - 1).to_bits()),
            bottom_edge: Constant::new((height - 1).to_bits()),
        }
    }
}

impl Logic for Painter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self, clock, across, recipe, step, coords, on_square, on_grid, painted
        );
        self.across.restart.next = !self.de.val();
        self.across.advance.next = true;

        self.recipe.d.next = self.recipes[0].val();
        for i in 1..self.recipes.len() {
            if self.pattern.val() == self.codes[i].val() {
                self.recipe.d.next = self.recipes[i].val();
            }
        }
        self.step.d.next = self.across.part.val();
        self.on_square.d.next = self.x.val().get_bit(5) == self.y.val().get_bit(5);
        self.on_grid.d.next = (self.x.val().get_bits::<5>(0) == 0)
            | (self.y.val().get_bits::<5>(0) == 0)
            | (self.x.val() == self.right_edge.val())
            | (self.y.val() == self.bottom_edge.val());
        if self.deep.val() {
            self.coords.d.next.red = self.x.val().get_bits::<8>(0);
            self.coords.d.next.green = self.y.val().get_bits::<8>(0);
            self.coords.d.next.blue =
                (self.y.val().get_bits::<8>(4) & 0xf0) | (self.x.val().get_bits::<8>(4) >> 4);
        } else {
            self.coords.d.next.red = self.x.val().get_bits::<8>(0) << 2;
            self.coords.d.next.green = self.y.val().get_bits::<8>(0) << 2;
            self.coords.d.next.blue =
                (self.y.val().get_bits::<8>(1) & 0xe0) | (self.x.val().get_bits::<8>(4) & 0x1c);
        }

        self.level.next = 255.into();
        self.tint.next = self.recipe.q.val().tint;
        match self.recipe.q.val().shape {
            // 32 of 63, widened as a 6-bit value is.
            Shape::Grey => self.level.next = 130.into(),
            Shape::Bars => {
                self.tint.next = self
                    .tint
                    .val()
                    .replace_bit(2, !self.step.q.val().get_bit(4));
                self.tint.next = self
                    .tint
                    .val()
                    .replace_bit(1, !self.step.q.val().get_bit(5));
                self.tint.next = self
                    .tint
                    .val()
                    .replace_bit(0, !self.step.q.val().get_bit(3));
            }
            Shape::Ramp => {
                self.level.next = (bit_cast::<8, 6>(self.step.q.val()) << 2)
                    | (bit_cast::<8, 6>(self.step.q.val()) >> 4);
            }
            Shape::Checkerboard => {
                if !self.on_square.q.val() {
                    self.tint.next = 0.into();
                }
            }
            Shape::Grid => {
                if !self.on_grid.q.val() {
                    self.tint.next = 0.into();
                }
            }
            _ => {}
        }

        self.painted.d.next.red = 0.into();
        self.painted.d.next.green = 0.into();
        self.painted.d.next.blue = 0.into();
        if self.tint.val().get_bit(2) {
            self.painted.d.next.red = self.level.val();
        }
        if self.tint.val().get_bit(1) {
            self.painted.d.next.green = self.level.val();
        }
        if self.tint.val().get_bit(0) {
            self.painted.d.next.blue = self.level.val();
        }
        if self.recipe.q.val().shape == Shape::Coords {
            self.painted.d.next = self.coords.q.val();
        }
        self.colour.next = self.painted.q.val();
    }
}
