//! CIO, the central I/O routine: eight channels, each with a control block in memory, and the devices behind them.

use super::atascii::END_OF_LINE;
use super::{ABSENT_ROUTINE, Caller, ErrorCode, Failure, System, dos};
use crate::machine::atari::address::{ATACHR, HATABS, IOCB0};

/// The fields of a control block.
const HANDLER: u16 = 0;
const UNIT: u16 = 1;
const COMMAND: u16 = 2;
const STATUS: u16 = 3;
const BUFFER: u16 = 4;
const PUT_ROUTINE: u16 = 6;
const LENGTH: u16 = 8;
const AUX1: u16 = 10;
const AUX2: u16 = 11;
/// NOTE and POINT: a sector, then a byte in it.
const AUX3: u16 = 12;
const AUX5: u16 = 14;

const CLOSED: u8 = 255;
const SUCCESS: u8 = 1;
/// DOS's success when it has read the last byte of a file.
const LAST_BYTE: u8 = 3;
/// In OPEN's mode for E:, reads the screen without waiting for RETURN.
const FORCED_READ: u8 = 1;
const READ_AND_WRITE: u8 = 12;
/// More than a device, a drive and two file names take.
const SPECIFICATION_BYTES: u16 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Channel(u8);

impl Channel {
    pub const EDITOR: Self = Self(0);
    /// The one that the graphics statements use.
    pub const SCREEN: Self = Self(6);
    /// The one that LPRINT, LIST, SAVE and LOAD borrow.
    pub const SPARE: Self = Self(7);

    /// The channel whose control block lies at this offset, as CIO takes it in the X register.
    pub fn at_offset(offset: u8) -> Option<Self> {
        (offset & 0x8F == 0).then_some(Self(offset >> 4))
    }

    pub(super) fn index(self) -> usize {
        self.0.into()
    }

    fn field(self, field: u16) -> u16 {
        IOCB0 + 16 * u16::from(self.0) + field
    }
}

/// The command byte of a control block, which is also XIO's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Command(pub u8);

impl Command {
    pub const OPEN: Self = Self(3);
    pub const CLOSE: Self = Self(12);
    pub const STATUS: Self = Self(13);
    const DRAW: Self = Self(17);
    const FILL: Self = Self(18);
    pub(super) const RENAME: Self = Self(32);
    pub(super) const DELETE: Self = Self(33);
    pub(super) const LOCK: Self = Self(35);
    pub(super) const UNLOCK: Self = Self(36);
    const POINT: Self = Self(37);
    const NOTE: Self = Self(38);

    /// Commands 4 to 7 read and 8 to 11 write; the first two of each stop at the end of a line.
    fn transfers(self) -> bool {
        (4..=11).contains(&self.0)
    }

    fn reads(self) -> bool {
        self.0 < 8
    }

    fn by_line(self) -> bool {
        self.0 & 2 == 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Device {
    Printer,
    Cassette,
    Editor,
    Screen,
    Keyboard,
    Disk,
}

/// In the order of HATABS.
const DEVICES: [(u8, Device); 6] = [
    (b'P', Device::Printer),
    (b'C', Device::Cassette),
    (b'E', Device::Editor),
    (b'S', Device::Screen),
    (b'K', Device::Keyboard),
    (b'D', Device::Disk),
];
const HATABS_ENTRY_BYTES: u8 = 3;

impl Device {
    fn named(specification: &[u8]) -> Result<Self, ErrorCode> {
        let letter = specification.first().map(u8::to_ascii_uppercase);
        DEVICES
            .into_iter()
            .find(|&(known, _)| Some(known) == letter)
            .map(|(_, device)| device)
            .ok_or(ErrorCode::NoDevice)
    }

    fn handler(self) -> u8 {
        self as u8 * HATABS_ENTRY_BYTES
    }
}

impl System {
    pub(super) fn install_devices(&mut self) {
        for (letter, device) in DEVICES {
            self.store(HATABS + u16::from(device.handler()), letter);
        }
        for channel in (0..8).map(Channel) {
            self.store(channel.field(HANDLER), CLOSED);
            self.store_all(channel.field(PUT_ROUTINE), &[ABSENT_ROUTINE; 2]);
        }
        self.store(Channel::EDITOR.field(HANDLER), Device::Editor.handler());
        self.set_auxiliary(Channel::EDITOR, [READ_AND_WRITE, 0]);
    }

    #[inline]
    fn device(&self, channel: Channel) -> Result<Device, ErrorCode> {
        let entry = self.ram().byte(channel.field(HANDLER)) / HATABS_ENTRY_BYTES;
        DEVICES.get(usize::from(entry)).map(|&(_, device)| device).ok_or(ErrorCode::NotOpen)
    }

    pub fn set_auxiliary(&mut self, channel: Channel, bytes: [u8; 2]) {
        self.store_all(channel.field(AUX1), &bytes);
    }

    /// Whether the editor has been told to read the screen back by itself, as programs that rewrite themselves do.
    pub fn reads_screen(&self, channel: Channel) -> bool {
        self.ram().byte(channel.field(AUX1)) & FORCED_READ != 0
    }

    /// What the last operation on a channel came to: 1, 3, or an error's number.
    pub fn status(&self, channel: Channel) -> u8 {
        self.ram().byte(channel.field(STATUS))
    }

    #[inline]
    fn noted<T>(&mut self, channel: Channel, result: Result<T, Failure>) -> Result<T, Failure> {
        match result {
            Ok(_) => {
                let status = if self.files.has_been_read(channel) { LAST_BYTE } else { SUCCESS };
                self.ram_mut().set_byte(channel.field(STATUS), status);
            }
            Err(Failure::Error(code, _)) => self.ram_mut().set_byte(channel.field(STATUS), code as u8),
            Err(_) => {}
        }
        result
    }

    /// Carries out the command in a control block, for machine code. Gives the status, and the byte of a transfer
    /// of length 0, which travels in the accumulator.
    pub(super) fn serve(&mut self, offset: u8, accumulator: u8, caller: &mut Caller) -> Result<(u8, u8), Failure> {
        let Some(channel) = Channel::at_offset(offset) else { return Ok((ErrorCode::BadIocb as u8, accumulator)) };
        let (command, buffer) =
            (Command(self.ram().byte(channel.field(COMMAND))), self.ram().word(channel.field(BUFFER)));
        let result = match self.ram().word(channel.field(LENGTH)) {
            0 if command.transfers() && command.reads() => self.get(channel, caller),
            0 if command.transfers() => self.put(channel, &[accumulator], caller).map(|()| accumulator),
            length => self.command(channel, command, buffer, length, caller).map(|()| accumulator),
        };
        match result {
            Ok(byte) => Ok((self.status(channel), byte)),
            Err(Failure::Error(code, _)) => Ok((code as u8, accumulator)),
            Err(other) => Err(other),
        }
    }

    /// A command with a buffer in memory, which holds the data or else names a device and a file.
    fn command(
        &mut self,
        channel: Channel,
        command: Command,
        buffer: u16,
        length: u16,
        caller: &mut Caller,
    ) -> Result<(), Failure> {
        if !command.transfers() {
            let specification = self.bytes(buffer, SPECIFICATION_BYTES).to_vec();
            return self.control(channel, command, &specification, caller);
        }
        let result = if command.reads() {
            self.read_block(channel, command.by_line(), buffer, length, caller)
        } else {
            self.write_block(channel, command.by_line(), buffer, length, caller)
        };
        if result != Err(Failure::Blocked) {
            let count = std::mem::take(&mut self.transferred);
            self.ram_mut().set_word(channel.field(LENGTH), count);
        }
        self.noted(channel, result)
    }

    /// XIO, whose string is the buffer of a transfer and the specification of anything else.
    pub fn xio(
        &mut self,
        channel: Channel,
        command: Command,
        (text, length): (u16, u16),
        caller: &mut Caller,
    ) -> Result<(), Failure> {
        if command.transfers() {
            return self.command(channel, command, text, u8::MAX.into(), caller);
        }
        let specification = self.bytes(text, length).to_vec();
        self.control(channel, command, &specification, caller)
    }

    fn read_block(
        &mut self,
        channel: Channel,
        by_line: bool,
        buffer: u16,
        length: u16,
        caller: &mut Caller,
    ) -> Result<(), Failure> {
        while self.transferred < length {
            let byte = self.get(channel, caller)?;
            self.store(buffer.wrapping_add(self.transferred), byte);
            self.transferred += 1;
            if by_line && byte == END_OF_LINE {
                return Ok(());
            }
        }
        if !by_line {
            return Ok(());
        }
        for _ in 0..dos::MAX_FILE_BYTES {
            if self.get(channel, caller)? == END_OF_LINE {
                break;
            }
        }
        self.store(buffer.wrapping_add(length - 1), END_OF_LINE);
        Err(ErrorCode::Truncated.into())
    }

    fn write_block(
        &mut self,
        channel: Channel,
        by_line: bool,
        buffer: u16,
        length: u16,
        caller: &mut Caller,
    ) -> Result<(), Failure> {
        let mut bytes = self.bytes(buffer, length).to_vec();
        let line_end = bytes.iter().position(|&byte| byte == END_OF_LINE).filter(|_| by_line);
        bytes.truncate(line_end.map_or(bytes.len(), |end| end + 1));
        let count = bytes.len() as u16;
        bytes.extend((by_line && line_end.is_none()).then_some(END_OF_LINE));
        self.put(channel, &bytes, caller)?;
        self.transferred = count;
        Ok(())
    }

    /// A line without its end, of at most `limit` characters.
    pub fn get_line(
        &mut self,
        channel: Channel,
        buffer: u16,
        limit: u16,
        caller: &mut Caller,
    ) -> Result<Vec<u8>, Failure> {
        self.command(channel, Command(5), buffer, limit + 1, caller)?;
        Ok(self.bytes(buffer, self.ram().word(channel.field(LENGTH)) - 1).to_vec())
    }

    pub fn get(&mut self, channel: Channel, caller: &mut Caller) -> Result<u8, Failure> {
        let result = self.device(channel).map_err(Failure::from).and_then(|device| match device {
            Device::Screen => Ok(self.get_point()?),
            Device::Editor => self.read_typed(self.reads_screen(channel), caller),
            Device::Keyboard => self.read_key(),
            Device::Disk => Ok(self.files.read(channel)?),
            Device::Printer | Device::Cassette => Err(ErrorCode::WriteOnly.into()),
        });
        self.activity += 1;
        self.noted(channel, result)
    }

    #[inline]
    pub fn put(&mut self, channel: Channel, bytes: &[u8], caller: &mut Caller) -> Result<(), Failure> {
        let result = self.device(channel).and_then(|device| {
            self.activity += u64::from(device != Device::Screen);
            match device {
                Device::Screen => bytes.iter().try_for_each(|&byte| self.put_point(byte)),
                Device::Editor => self.print(bytes, caller),
                Device::Disk => self.files.write(channel, bytes),
                Device::Printer => self.files.print(bytes),
                // Not "read only": PUT goes straight to the device (case 11).
                Device::Keyboard | Device::Cassette => Err(ErrorCode::NotSupported),
            }
        });
        self.noted(channel, result.map_err(Failure::from))
    }

    /// Any command that moves no data. On a closed channel, the specification says which device is meant.
    pub fn control(
        &mut self,
        channel: Channel,
        command: Command,
        specification: &[u8],
        caller: &mut Caller,
    ) -> Result<(), Failure> {
        let device = self
            .device(channel)
            .or_else(|closed| if specification.is_empty() { Err(closed) } else { Device::named(specification) });
        let result = match (command, device) {
            (Command(..3), _) => Err(ErrorCode::BadCommand.into()),
            (Command::OPEN, _) => self.open(channel, specification, caller),
            (Command::CLOSE, _) => {
                self.store(channel.field(HANDLER), CLOSED);
                self.files.close(channel, caller.host)
            }
            (_, Err(code)) => Err(code.into()),
            (Command::DRAW | Command::FILL, Ok(Device::Screen)) => {
                self.draw_line(command == Command::FILL).map_err(Failure::from)
            }
            (Command::NOTE, Ok(Device::Disk)) => self.note(channel).map(drop),
            (Command::POINT, Ok(Device::Disk)) => {
                let place = (self.ram().word(channel.field(AUX3)), self.ram().byte(channel.field(AUX5)));
                self.point(channel, place)
            }
            (Command::STATUS, Ok(device)) if device != Device::Disk || self.device(channel).is_ok() => Ok(()),
            (_, Ok(Device::Disk)) => {
                self.activity += 1;
                self.files.manage(command, specification, caller.host.disk())
            }
            _ => Err(ErrorCode::NotSupported.into()),
        };
        self.noted(channel, result)
    }

    fn open(&mut self, channel: Channel, specification: &[u8], caller: &mut Caller) -> Result<(), Failure> {
        if self.device(channel).is_ok() {
            return Err(ErrorCode::AlreadyOpen.into());
        }
        let device = Device::named(specification)?;
        // The channel is taken even if the device then refuses, so a TRAP must close it.
        self.store(channel.field(HANDLER), device.handler());
        self.store(channel.field(UNIT), 1);
        let [mode, graphics] = [AUX1, AUX2].map(|field| self.ram().byte(channel.field(field)));
        match device {
            Device::Editor => Ok(self.open_screen(0, mode)?),
            Device::Screen => Ok(self.open_screen(graphics, mode)?),
            Device::Disk => self.files.open(channel, specification, mode, caller.host.disk()),
            Device::Cassette => Err(ErrorCode::Timeout.into()),
            Device::Keyboard | Device::Printer => Ok(()),
        }
    }

    /// DRAWTO, once the cursor is at its end.
    pub fn draw_to_cursor(&mut self, colour: u8, caller: &mut Caller) -> Result<(), Failure> {
        self.store(ATACHR, colour);
        self.control(Channel::SCREEN, Command::DRAW, &[], caller)
    }

    /// The sector and byte that come next in a file.
    pub fn note(&mut self, channel: Channel) -> Result<(u16, u8), Failure> {
        let (sector, byte) = self.files.note(channel)?;
        self.ram_mut().set_word(channel.field(AUX3), sector);
        self.store(channel.field(AUX5), byte);
        Ok((sector, byte))
    }

    pub fn point(&mut self, channel: Channel, place: (u16, u8)) -> Result<(), Failure> {
        Ok(self.files.point(channel, place)?)
    }

    /// Closes channels 1 to 7, as END and RUN do, and writes out what was printed.
    pub fn close_all(&mut self, caller: &mut Caller) -> Result<(), Failure> {
        let closed: Vec<_> = (1..8).map(|number| self.control(Channel(number), Command::CLOSE, &[], caller)).collect();
        self.files.flush_printer(caller.host).and(closed.into_iter().collect())
    }
}
