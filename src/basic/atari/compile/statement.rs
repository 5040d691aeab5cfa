//! The choice of statement, and those on variables, memory, the screen and the program as a whole.

use super::expression::{Target, Value};
use super::{Compiled, Compiler, syntax_error};
use crate::basic::atari::listing::{DIRECT_LINE, Keyword, Kind, Symbol};
use crate::basic::atari::run::{Basic, COLOR, Context, Done};
use crate::basic::engine::{Op, Register};
use crate::firmware::atari::{Angles, Channel, Decimal, ErrorCode, Failure};
use crate::machine::atari::address::{COLOR0, COLOR4};

const VOICES: u16 = 4;

fn position(basic: &mut Basic, [x, y]: [Register; 2], context: &Context) -> Done {
    basic.system.set_cursor((context.word(x)?.into(), context.byte(y)?.into()));
    Ok(())
}

impl Compiler<'_> {
    pub(super) fn statement(&mut self, keyword: Keyword) -> Compiled {
        use Keyword::*;
        match keyword {
            // In a program CONT has nothing to go on from.
            Rem | Data | Cont => Ok(()),
            Error => Err(syntax_error()),
            Let | Assign => self.assignment(),
            Dim | Com => self.each(Self::dimension),
            Goto | GoTo => self.goto(),
            Gosub => self.gosub(),
            If => self.condition(),
            On => self.on(),
            For => self.begin_loop(),
            Next => self.end_loop(),
            Print | Question | Lprint => self.print(keyword == Lprint),
            Input => self.input(),
            Read => self.each(|this| this.read_into(|basic, _, _| basic.read_datum())),
            Open | Xio => self.open_or_xio(keyword == Xio),
            Close | Status | Note | Point | Get | Put => self.on_channel(keyword),
            Graphics | Color | Setcolor | Position | Plot | Drawto | Locate => self.drawing(keyword),
            Run | Load | Enter | Save | List => self.on_program(keyword),
            Poke | Sound | Trap | Restore => self.on_state(keyword),
            Return | Pop | Clr | Deg | Rad | End | Stop | New | Bye | Dos | Csave | Cload => {
                self.bare(keyword);
                Ok(())
            }
        }
    }

    /// Compiles a list of items with commas between.
    pub(super) fn each(&mut self, item: impl Fn(&mut Self) -> Compiled) -> Compiled {
        item(self)?;
        while self.accept(Symbol::Comma) {
            item(self)?;
        }
        Ok(())
    }

    /// So many numbers, each with the comma after it if there is one.
    pub(super) fn numbers<const N: usize>(&mut self) -> Compiled<[Register; N]> {
        let mut registers = [Register(0); N];
        for register in &mut registers {
            *register = self.number()?;
            self.accept(Symbol::Comma);
        }
        Ok(registers)
    }

    fn assignment(&mut self) -> Compiled {
        let target = self.target()?;
        let value = if let Target::Text(_) = target {
            self.expect(Symbol::TextAssign)?;
            Value::In(self.string()?)
        } else {
            self.expect(Symbol::Assign)?;
            self.expression()?
        };
        self.assign(target, value)
    }

    fn dimension(&mut self) -> Compiled {
        if self.kind() == Some(Kind::Text) {
            let (variable, size) = (self.variable(Kind::Text)?, self.bracketed(Symbol::TextDimOpen, Self::number)?);
            self.act(move |basic, context| Ok(basic.dimension_string(variable, context.word(size)?)?));
        } else {
            let (variable, [rows, columns]) = self.subscripts(Symbol::ArrayDimOpen)?;
            self.act(move |basic, context| {
                Ok(basic.dimension_array(variable, [context.word(rows)?, context.word(columns)?])?)
            });
        }
        Ok(())
    }

    fn bare(&mut self, keyword: Keyword) {
        match keyword {
            Keyword::Return => self.builder.emit(Op::Return),
            Keyword::Pop => self.effect(|_, context| context.stack.truncate(context.stack.depth().saturating_sub(1))),
            Keyword::Clr => self.effect(Basic::clear),
            Keyword::Deg => self.effect(|basic, _| basic.set_angles(Angles::Degrees)),
            Keyword::Rad => self.effect(|basic, _| basic.set_angles(Angles::Radians)),
            Keyword::Csave | Keyword::Cload => {
                self.act(|_, _| {
                    Err(Failure::Error(ErrorCode::Timeout, Some("there is no cassette recorder".to_owned())))
                });
            }
            _ => self.serve(Basic::end),
        }
    }

    fn on_state(&mut self, keyword: Keyword) -> Compiled {
        match keyword {
            Keyword::Poke => {
                let [address, byte] = self.numbers()?;
                self.act(move |basic, context| {
                    basic.poke(context.word(address)?, context.byte(byte)?, context);
                    Ok(())
                });
            }
            Keyword::Sound => {
                let [voice, rest @ ..] = self.numbers::<4>()?;
                self.act(move |_, context| {
                    rest.into_iter().try_for_each(|number| context.word(number).map(drop))?;
                    if context.word(voice)? < VOICES { Ok(()) } else { Err(ErrorCode::Value.into()) }
                });
            }
            Keyword::Trap => {
                let line = self.number()?;
                self.act(move |basic, context| {
                    basic.trap = Some(context.word(line)?).filter(|&line| line < DIRECT_LINE);
                    Ok(())
                });
            }
            _ => {
                let line = if self.at_end() { self.settle(Value::Constant(Decimal::ZERO))? } else { self.number()? };
                self.act(move |basic, context| Ok(context.word(line).map(|line| basic.restore(line))?));
            }
        }
        Ok(())
    }

    fn drawing(&mut self, keyword: Keyword) -> Compiled {
        match keyword {
            Keyword::Graphics => {
                let mode = self.number()?;
                self.act(move |basic, context| basic.graphics(context.low_byte(mode)?, context));
            }
            Keyword::Color => {
                let colour = self.number()?;
                self.act(move |basic, context| {
                    Ok(context.low_byte(colour).map(|colour| basic.system.store(COLOR, colour))?)
                });
            }
            Keyword::Setcolor => {
                let [register, hue, luminance] = self.numbers()?;
                self.act(move |basic, context| {
                    let address =
                        Some(COLOR0.saturating_add(context.word(register)?)).filter(|&address| address <= COLOR4);
                    let colour = (context.low_byte(hue)? << 4).wrapping_add(context.low_byte(luminance)?);
                    basic.system.poke(address.ok_or(ErrorCode::Value)?, colour, &context.caller());
                    Ok(())
                });
            }
            _ => return self.at_point(keyword),
        }
        Ok(())
    }

    fn at_point(&mut self, keyword: Keyword) -> Compiled {
        let point = self.numbers()?;
        match keyword {
            Keyword::Plot => self.act(move |basic, context| {
                position(basic, point, context)?;
                basic.system.put(Channel::SCREEN, &[basic.system.ram().byte(COLOR)], &mut context.caller())
            }),
            Keyword::Drawto => self.act(move |basic, context| {
                position(basic, point, context)?;
                basic.system.draw_to_cursor(basic.system.ram().byte(COLOR), &mut context.caller())
            }),
            Keyword::Locate => {
                let pixel = self.compute(move |basic, context| {
                    position(basic, point, context)?;
                    basic.system.get(Channel::SCREEN, &mut context.caller()).map(Decimal::from)
                })?;
                self.give(pixel)?;
            }
            _ => self.act(move |basic, context| position(basic, point, context)),
        }
        Ok(())
    }

    fn on_program(&mut self, keyword: Keyword) -> Compiled {
        let file = self.at_string().then(|| self.string()).transpose()?;
        match (keyword, file) {
            (Keyword::Run, _) => {
                self.serve(move |basic, context| basic.run(file.map(|file| context.text(file)), context))
            }
            (Keyword::List, _) => self.list(file)?,
            (Keyword::Enter, Some(file)) => self.serve(move |basic, context| basic.enter(context.text(file), context)),
            (Keyword::Save, Some(file)) => self.act(move |basic, context| basic.save(context.text(file), context)),
            // LOAD goes back to direct mode, so nothing runs after it.
            (_, Some(file)) => self.serve(move |basic, context| {
                basic.read_program(context.text(file), context)?;
                basic.end(context)
            }),
            (_, None) => return Err(syntax_error()),
        }
        Ok(())
    }

    fn list(&mut self, file: Option<Register>) -> Compiled {
        self.accept(Symbol::Comma);
        let mut bound = || if self.at_end() { Ok(None) } else { self.numbers().map(|[line]| Some(line)) };
        let (first, last) = (bound()?, bound()?);
        self.act(move |basic, context| {
            let line =
                |register: Option<Register>, otherwise| register.map_or(Ok(otherwise), |line| context.word(line));
            let numbers = line(first, 0)?..=line(last.or(first), DIRECT_LINE - 1)?;
            basic.list(file.map(|file| context.text(file)), numbers, context)
        });
        Ok(())
    }
}
