//! The statements of input and output.

use super::expression::{Target, Value};
use super::{Compiled, Compiler};
use crate::basic::atari::listing::{Keyword, Symbol};
use crate::basic::atari::run::{Basic, Context, Done};
use crate::basic::engine::Register;
use crate::firmware::atari::atascii::END_OF_LINE;
use crate::firmware::atari::{Channel, Command, Decimal, ErrorCode, Failure};

/// The channel of a statement.
#[derive(Clone, Copy)]
enum Stream {
    Fixed(Channel),
    Numbered(Register),
}

impl Stream {
    /// BASIC refuses #0 but then drops the high bits, so #16 is the editor: programs use it for INPUT without a `?`.
    fn channel(self, context: &Context) -> Result<Channel, ErrorCode> {
        match self {
            Self::Fixed(channel) => Ok(channel),
            Self::Numbered(register) => {
                let number = context.low_byte(register)?;
                Channel::at_offset(number << 4).filter(|_| number != 0).ok_or(ErrorCode::ChannelNumber)
            }
        }
    }
}

impl Compiler<'_> {
    /// `#n` and the comma after it.
    fn stream(&mut self) -> Compiled<Stream> {
        self.expect(Symbol::Hash)?;
        self.numbers().map(|[number]| Stream::Numbered(number))
    }

    pub(super) fn print(&mut self, to_printer: bool) -> Compiled {
        let stream = match self.accept(Symbol::Hash) {
            true => Stream::Numbered(self.number()?),
            false => Stream::Fixed(if to_printer { Channel::SPARE } else { Channel::EDITOR }),
        };
        self.effect(|basic, _| basic.begin_print());
        if to_printer {
            self.act(Basic::begin_lprint);
        }
        let mut ends_line = true;
        while !self.at_end() {
            ends_line = false;
            if self.accept(Symbol::Comma) {
                self.act(move |basic, context| basic.print_comma(stream.channel(context)?, context));
            } else if !self.accept(Symbol::Semicolon) {
                self.print_item(stream)?;
                ends_line = true;
            }
        }
        // The printer ends its line when it is closed, which is after every LPRINT.
        if ends_line || to_printer {
            self.act(move |basic, context| basic.print(stream.channel(context)?, &[END_OF_LINE], context));
        }
        if to_printer {
            self.act(|basic, context| basic.close(Channel::SPARE, context));
        }
        Ok(())
    }

    fn print_item(&mut self, stream: Stream) -> Compiled {
        let value = if self.at_string() {
            let text = self.string()?;
            let Some(truth) = self.string_comparison(text)? else {
                self.act(move |basic, context| {
                    let codes = basic.characters(context.text(text)).to_vec();
                    basic.print(stream.channel(context)?, &codes, context)
                });
                return Ok(());
            };
            self.operations(truth, 0)?
        } else {
            self.expression()?
        };
        let number = self.settle(value)?;
        self.act(move |basic, context| {
            basic.print(stream.channel(context)?, context.number(number).as_printed().to_string().as_bytes(), context)
        });
        Ok(())
    }

    pub(super) fn input(&mut self) -> Compiled {
        let stream = (self.symbol() == Some(Symbol::Hash)).then(|| self.stream()).transpose()?;
        self.accept(Symbol::Semicolon);
        self.effect(|basic, _| basic.begin_input());
        self.each(|this| {
            this.read_into(move |basic, for_string, context| {
                basic.input_field(stream.map(|stream| stream.channel(context)).transpose()?, for_string, context)
            })
        })
    }

    /// Gives the variable that stands here a field of text, from a source that is told whether a string wants it.
    pub(super) fn read_into(
        &mut self,
        field: impl Fn(&mut Basic, bool, &mut Context) -> Done<Vec<u8>> + 'static,
    ) -> Compiled {
        let target = self.target()?;
        let value = match target {
            Target::Text(_) => {
                self.compute(move |basic, context| field(basic, true, context).map(|text| basic.buffered(&text)))?
            }
            _ => self.compute(move |basic, context| Basic::field_number(&field(basic, false, context)?))?,
        };
        self.assign(target, Value::In(value))
    }

    pub(super) fn open_or_xio(&mut self, is_xio: bool) -> Compiled {
        let command = is_xio.then(|| self.numbers()).transpose()?;
        let (stream, [first, second], text) = (self.stream()?, self.numbers()?, self.string()?);
        self.act(move |basic, context| {
            let command = command.map_or(Ok(Command::OPEN), |[number]| context.low_byte(number).map(Command))?;
            let (channel, text) = (stream.channel(context)?, context.text(text));
            basic.system.set_auxiliary(channel, [context.low_byte(first)?, context.low_byte(second)?]);
            basic.system.xio(channel, command, (text.address, text.length), &mut context.caller())
        });
        Ok(())
    }

    pub(super) fn on_channel(&mut self, keyword: Keyword) -> Compiled {
        let stream = self.stream()?;
        match keyword {
            Keyword::Close => self.act(move |basic, context| basic.close(stream.channel(context)?, context)),
            Keyword::Put => {
                let byte = self.number()?;
                self.act(move |basic, context| {
                    basic.print(stream.channel(context)?, &[context.low_byte(byte)?], context)
                });
            }
            Keyword::Point => {
                let [sector, byte] = self.numbers()?;
                self.act(move |basic, context| {
                    basic.system.point(stream.channel(context)?, (context.word(sector)?, context.byte(byte)?))
                });
            }
            Keyword::Note => {
                let sector = self
                    .compute(move |basic, context| Ok(Decimal::from(basic.system.note(stream.channel(context)?)?.0)))?;
                let byte = self
                    .compute(move |basic, context| Ok(Decimal::from(basic.system.note(stream.channel(context)?)?.1)))?;
                self.give(sector)?;
                self.expect(Symbol::Comma)?;
                self.give(byte)?;
            }
            Keyword::Get => {
                let byte = self.compute(move |basic, context| {
                    basic.system.get(stream.channel(context)?, &mut context.caller()).map(Decimal::from)
                })?;
                self.give(byte)?;
            }
            _ => {
                let status = self.compute(move |basic, context| {
                    let channel = stream.channel(context)?;
                    match basic.system.control(channel, Command::STATUS, &[], &mut context.caller()) {
                        Ok(()) | Err(Failure::Error(..)) => Ok(Decimal::from(basic.system.status(channel))),
                        Err(other) => Err(other),
                    }
                })?;
                self.give(status)?;
            }
        }
        Ok(())
    }
}
